Minimize
 obj: x
Subject To
 c: 0.7654321 x >= 765432100000
Bounds
 999999999998 <= x <= 1000000000000
Generals
 x
End
