Maximize
 obj: + 42 n0 + 67 n1 + 28 n2
Subject To
 r0l: + 21 n0 + 14 n1 + 40 n2 <= 8067241
 r1l: + 25 n0 + 40 n1 + 31 n2 <= 1532436
 r2l: + 12 n0 + 19 n1 + 9 n2 <= 3093345
Bounds
General
 n0 n1 n2
End
