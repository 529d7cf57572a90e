Minimize
 obj: x
Subject To
 c: 200000000000.00001 x - 200000000000 y = 1
Bounds
 x <= 1000000
 y <= 1000000
Generals
 x y
End
