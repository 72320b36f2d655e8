Minimize
 obj: + 100 setup0_0 + 0 make0_0 + 1.49 stock0_0 + 100 setup0_1 + 0 make0_1 + 1.49 stock0_1
 + 100 setup0_2 + 0 make0_2 + 1.49 stock0_2 + 100 setup0_3 + 0 make0_3 + 1.49 stock0_3
 + 100 setup0_4 + 0 make0_4 + 1.49 stock0_4 + 100 setup0_5 + 0 make0_5 + 1.49 stock0_5
 + 100 setup0_6 + 0 make0_6 + 1.49 stock0_6 + 100 setup0_7 + 0 make0_7 + 1.49 stock0_7
 + 100 setup0_8 + 0 make0_8 + 1.49 stock0_8 + 100 setup0_9 + 0 make0_9 + 1.49 stock0_9
 + 447 setup1_0 + 0 make1_0 + 0.99 stock1_0 + 447 setup1_1 + 0 make1_1 + 0.99 stock1_1
 + 447 setup1_2 + 0 make1_2 + 0.99 stock1_2 + 447 setup1_3 + 0 make1_3 + 0.99 stock1_3
 + 447 setup1_4 + 0 make1_4 + 0.99 stock1_4 + 447 setup1_5 + 0 make1_5 + 0.99 stock1_5
 + 447 setup1_6 + 0 make1_6 + 0.99 stock1_6 + 447 setup1_7 + 0 make1_7 + 0.99 stock1_7
 + 447 setup1_8 + 0 make1_8 + 0.99 stock1_8 + 447 setup1_9 + 0 make1_9 + 0.99 stock1_9
 + 230 setup2_0 + 0 make2_0 + 2.24 stock2_0 + 230 setup2_1 + 0 make2_1 + 2.24 stock2_1
 + 230 setup2_2 + 0 make2_2 + 2.24 stock2_2 + 230 setup2_3 + 0 make2_3 + 2.24 stock2_3
 + 230 setup2_4 + 0 make2_4 + 2.24 stock2_4 + 230 setup2_5 + 0 make2_5 + 2.24 stock2_5
 + 230 setup2_6 + 0 make2_6 + 2.24 stock2_6 + 230 setup2_7 + 0 make2_7 + 2.24 stock2_7
 + 230 setup2_8 + 0 make2_8 + 2.24 stock2_8 + 230 setup2_9 + 0 make2_9 + 2.24 stock2_9
 + 176 setup3_0 + 0 make3_0 + 1.64 stock3_0 + 176 setup3_1 + 0 make3_1 + 1.64 stock3_1
 + 176 setup3_2 + 0 make3_2 + 1.64 stock3_2 + 176 setup3_3 + 0 make3_3 + 1.64 stock3_3
 + 176 setup3_4 + 0 make3_4 + 1.64 stock3_4 + 176 setup3_5 + 0 make3_5 + 1.64 stock3_5
 + 176 setup3_6 + 0 make3_6 + 1.64 stock3_6 + 176 setup3_7 + 0 make3_7 + 1.64 stock3_7
 + 176 setup3_8 + 0 make3_8 + 1.64 stock3_8 + 176 setup3_9 + 0 make3_9 + 1.64 stock3_9
Subject To
 balance0_0: + make0_0 - stock0_0 = 86
 charge0_0: - 354 setup0_0 + make0_0 <= 0
 balance0_1: + stock0_0 + make0_1 - stock0_1 = 78
 charge0_1: - 354 setup0_1 + make0_1 <= 0
 balance0_2: + stock0_1 + make0_2 - stock0_2 = 48
 charge0_2: - 354 setup0_2 + make0_2 <= 0
 balance0_3: + stock0_2 + make0_3 - stock0_3 = 33
 charge0_3: - 354 setup0_3 + make0_3 <= 0
 balance0_4: + stock0_3 + make0_4 - stock0_4 = 56
 charge0_4: - 336 setup0_4 + make0_4 <= 0
 balance0_5: + stock0_4 + make0_5 - stock0_5 = 46
 charge0_5: - 280 setup0_5 + make0_5 <= 0
 balance0_6: + stock0_5 + make0_6 - stock0_6 = 81
 charge0_6: - 234 setup0_6 + make0_6 <= 0
 balance0_7: + stock0_6 + make0_7 - stock0_7 = 37
 charge0_7: - 153 setup0_7 + make0_7 <= 0
 balance0_8: + stock0_7 + make0_8 - stock0_8 = 53
 charge0_8: - 116 setup0_8 + make0_8 <= 0
 balance0_9: + stock0_8 + make0_9 - stock0_9 = 63
 charge0_9: - 63 setup0_9 + make0_9 <= 0
 balance1_0: + make1_0 - stock1_0 = 92
 charge1_0: - 354 setup1_0 + make1_0 <= 0
 balance1_1: + stock1_0 + make1_1 - stock1_1 = 55
 charge1_1: - 354 setup1_1 + make1_1 <= 0
 balance1_2: + stock1_1 + make1_2 - stock1_2 = 35
 charge1_2: - 354 setup1_2 + make1_2 <= 0
 balance1_3: + stock1_2 + make1_3 - stock1_3 = 78
 charge1_3: - 354 setup1_3 + make1_3 <= 0
 balance1_4: + stock1_3 + make1_4 - stock1_4 = 66
 charge1_4: - 354 setup1_4 + make1_4 <= 0
 balance1_5: + stock1_4 + make1_5 - stock1_5 = 32
 charge1_5: - 354 setup1_5 + make1_5 <= 0
 balance1_6: + stock1_5 + make1_6 - stock1_6 = 92
 charge1_6: - 354 setup1_6 + make1_6 <= 0
 balance1_7: + stock1_6 + make1_7 - stock1_7 = 99
 charge1_7: - 274 setup1_7 + make1_7 <= 0
 balance1_8: + stock1_7 + make1_8 - stock1_8 = 83
 charge1_8: - 175 setup1_8 + make1_8 <= 0
 balance1_9: + stock1_8 + make1_9 - stock1_9 = 92
 charge1_9: - 92 setup1_9 + make1_9 <= 0
 balance2_0: + make2_0 - stock2_0 = 38
 charge2_0: - 354 setup2_0 + make2_0 <= 0
 balance2_1: + stock2_0 + make2_1 - stock2_1 = 76
 charge2_1: - 354 setup2_1 + make2_1 <= 0
 balance2_2: + stock2_1 + make2_2 - stock2_2 = 91
 charge2_2: - 354 setup2_2 + make2_2 <= 0
 balance2_3: + stock2_2 + make2_3 - stock2_3 = 72
 charge2_3: - 354 setup2_3 + make2_3 <= 0
 balance2_4: + stock2_3 + make2_4 - stock2_4 = 52
 charge2_4: - 354 setup2_4 + make2_4 <= 0
 balance2_5: + stock2_4 + make2_5 - stock2_5 = 19
 charge2_5: - 323 setup2_5 + make2_5 <= 0
 balance2_6: + stock2_5 + make2_6 - stock2_6 = 49
 charge2_6: - 304 setup2_6 + make2_6 <= 0
 balance2_7: + stock2_6 + make2_7 - stock2_7 = 65
 charge2_7: - 255 setup2_7 + make2_7 <= 0
 balance2_8: + stock2_7 + make2_8 - stock2_8 = 93
 charge2_8: - 190 setup2_8 + make2_8 <= 0
 balance2_9: + stock2_8 + make2_9 - stock2_9 = 97
 charge2_9: - 97 setup2_9 + make2_9 <= 0
 balance3_0: + make3_0 - stock3_0 = 53
 charge3_0: - 354 setup3_0 + make3_0 <= 0
 balance3_1: + stock3_0 + make3_1 - stock3_1 = 88
 charge3_1: - 354 setup3_1 + make3_1 <= 0
 balance3_2: + stock3_1 + make3_2 - stock3_2 = 33
 charge3_2: - 354 setup3_2 + make3_2 <= 0
 balance3_3: + stock3_2 + make3_3 - stock3_3 = 83
 charge3_3: - 354 setup3_3 + make3_3 <= 0
 balance3_4: + stock3_3 + make3_4 - stock3_4 = 59
 charge3_4: - 346 setup3_4 + make3_4 <= 0
 balance3_5: + stock3_4 + make3_5 - stock3_5 = 11
 charge3_5: - 287 setup3_5 + make3_5 <= 0
 balance3_6: + stock3_5 + make3_6 - stock3_6 = 75
 charge3_6: - 276 setup3_6 + make3_6 <= 0
 balance3_7: + stock3_6 + make3_7 - stock3_7 = 46
 charge3_7: - 201 setup3_7 + make3_7 <= 0
 balance3_8: + stock3_7 + make3_8 - stock3_8 = 85
 charge3_8: - 155 setup3_8 + make3_8 <= 0
 balance3_9: + stock3_8 + make3_9 - stock3_9 = 70
 charge3_9: - 70 setup3_9 + make3_9 <= 0
 capacity0: + make0_0 + make1_0 + make2_0 + make3_0 <= 354
 capacity1: + make0_1 + make1_1 + make2_1 + make3_1 <= 354
 capacity2: + make0_2 + make1_2 + make2_2 + make3_2 <= 354
 capacity3: + make0_3 + make1_3 + make2_3 + make3_3 <= 354
 capacity4: + make0_4 + make1_4 + make2_4 + make3_4 <= 354
 capacity5: + make0_5 + make1_5 + make2_5 + make3_5 <= 354
 capacity6: + make0_6 + make1_6 + make2_6 + make3_6 <= 354
 capacity7: + make0_7 + make1_7 + make2_7 + make3_7 <= 354
 capacity8: + make0_8 + make1_8 + make2_8 + make3_8 <= 354
 capacity9: + make0_9 + make1_9 + make2_9 + make3_9 <= 354
Binaries
 setup0_0 setup0_1 setup0_2 setup0_3 setup0_4 setup0_5 setup0_6 setup0_7 setup0_8 setup0_9 setup1_0
 setup1_1 setup1_2 setup1_3 setup1_4 setup1_5 setup1_6 setup1_7 setup1_8 setup1_9 setup2_0 setup2_1
 setup2_2 setup2_3 setup2_4 setup2_5 setup2_6 setup2_7 setup2_8 setup2_9 setup3_0 setup3_1 setup3_2
 setup3_3 setup3_4 setup3_5 setup3_6 setup3_7 setup3_8 setup3_9
End
