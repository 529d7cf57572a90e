Minimize
 o: - 43 x3 - 48 x4
Subject To
 r0l: - 18 x4 <= -39
 r1: + 99000000000000 x3 - 83 x4 = 38
Bounds
 0 <= x3 <= 1000000000000000
 -inf <= x4 <= +inf
General
 x4
End
