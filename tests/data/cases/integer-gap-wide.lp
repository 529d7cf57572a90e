Maximize
 5 x + 4 y
Subject To
 2 x + 3 y <= 20000000001
Generals
 x y
End
