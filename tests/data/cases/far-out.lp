Minimize
 x
Subject To
 x - y >= 0.3
 10 x - 10 y <= 1.8
Bounds
 -1e18 <= x <= 1e18
 -1e18 <= y <= 1e18
End
