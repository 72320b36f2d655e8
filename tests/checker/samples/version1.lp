\ The model of version1.scert, a proof that uses every step of format version 1.
Minimize
 cost: a + b + c + 0 s
Subject To
 ab: a + b >= 1
 bc: b + c >= 1
 ac: a + c >= 1
 sum: s - a - b - c = 0
 loose: a + b + c >= 1
Bounds
 s <= 3
Binaries
 a b c
End
