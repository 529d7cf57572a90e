Minimize
 obj: y
Subject To
 c: x - y = 9007199254740992
Bounds
 x = 9007199254740993
 1 <= y <= 5
Generals
 x y
End
