NAME          model
ROWS
 N  obj
 E  job0
 E  job1
 E  job2
 E  job3
 E  job4
 E  job5
 E  job6
 E  job7
 E  job8
 E  job9
 E  job10
 E  job11
 E  work0
 L  finish0
 E  work1
 L  finish1
 E  work2
 L  finish2
COLUMNS
    makespan  obj       1
    makespan  finish0   -1
    makespan  finish1   -1
    makespan  finish2   -1
    load0     work0     -1
    load0     finish0   1
    load1     work1     -1
    load1     finish1   1
    load2     work2     -1
    load2     finish2   1
    MARKER    'MARKER'                 'INTORG'
    x0_0      job0      1
    x0_0      work0     85.9
    x0_1      job0      1
    x0_1      work1     85.9
    x0_2      job0      1
    x0_2      work2     85.9
    x1_0      job1      1
    x1_0      work0     78.2
    x1_1      job1      1
    x1_1      work1     78.2
    x1_2      job1      1
    x1_2      work2     78.2
    x2_0      job2      1
    x2_0      work0     47.8
    x2_1      job2      1
    x2_1      work1     47.8
    x2_2      job2      1
    x2_2      work2     47.8
    x3_0      job3      1
    x3_0      work0     33.3
    x3_1      job3      1
    x3_1      work1     33.3
    x3_2      job3      1
    x3_2      work2     33.3
    x4_0      job4      1
    x4_0      work0     56
    x4_1      job4      1
    x4_1      work1     56
    x4_2      job4      1
    x4_2      work2     56
    x5_0      job5      1
    x5_0      work0     46.4
    x5_1      job5      1
    x5_1      work1     46.4
    x5_2      job5      1
    x5_2      work2     46.4
    x6_0      job6      1
    x6_0      work0     80.5
    x6_1      job6      1
    x6_1      work1     80.5
    x6_2      job6      1
    x6_2      work2     80.5
    x7_0      job7      1
    x7_0      work0     37.2
    x7_1      job7      1
    x7_1      work1     37.2
    x7_2      job7      1
    x7_2      work2     37.2
    x8_0      job8      1
    x8_0      work0     52.8
    x8_1      job8      1
    x8_1      work1     52.8
    x8_2      job8      1
    x8_2      work2     52.8
    x9_0      job9      1
    x9_0      work0     62.5
    x9_1      job9      1
    x9_1      work1     62.5
    x9_2      job9      1
    x9_2      work2     62.5
    x10_0     job10     1
    x10_0     work0     91.7
    x10_1     job10     1
    x10_1     work1     91.7
    x10_2     job10     1
    x10_2     work2     91.7
    x11_0     job11     1
    x11_0     work0     55.4
    x11_1     job11     1
    x11_1     work1     55.4
    x11_2     job11     1
    x11_2     work2     55.4
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       job0      1
    RHS       job1      1
    RHS       job2      1
    RHS       job3      1
    RHS       job4      1
    RHS       job5      1
    RHS       job6      1
    RHS       job7      1
    RHS       job8      1
    RHS       job9      1
    RHS       job10     1
    RHS       job11     1
BOUNDS
 UP BND       x0_0      1
 UP BND       x0_1      1
 UP BND       x0_2      1
 UP BND       x1_0      1
 UP BND       x1_1      1
 UP BND       x1_2      1
 UP BND       x2_0      1
 UP BND       x2_1      1
 UP BND       x2_2      1
 UP BND       x3_0      1
 UP BND       x3_1      1
 UP BND       x3_2      1
 UP BND       x4_0      1
 UP BND       x4_1      1
 UP BND       x4_2      1
 UP BND       x5_0      1
 UP BND       x5_1      1
 UP BND       x5_2      1
 UP BND       x6_0      1
 UP BND       x6_1      1
 UP BND       x6_2      1
 UP BND       x7_0      1
 UP BND       x7_1      1
 UP BND       x7_2      1
 UP BND       x8_0      1
 UP BND       x8_1      1
 UP BND       x8_2      1
 UP BND       x9_0      1
 UP BND       x9_1      1
 UP BND       x9_2      1
 UP BND       x10_0     1
 UP BND       x10_1     1
 UP BND       x10_2     1
 UP BND       x11_0     1
 UP BND       x11_1     1
 UP BND       x11_2     1
ENDATA
