Minimize
 obj: 10000001 x - 10000001 y
Subject To
 c: x >= 0
Bounds
 1000000003 <= x <= 1000000005
 999999998 <= y <= 1000000000
Generals
 x y
End
