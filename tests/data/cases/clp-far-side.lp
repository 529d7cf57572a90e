Minimize
 obj: + 0 x0 + 71 x1 + 0 x2 + 56 x4
Subject To
 r0l: - 0.00002 x1 - 7 x2 + 300000 x4 <= -26
 r1l: + 0.0000076 x0 - 47 x1 - 13 x4 <= 8
Bounds
 0 <= x1 <= 1000000000000000
 -inf <= x4 <= +inf
General
 x1
End
