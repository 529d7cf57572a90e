\* my plan *\
Minimize
obj: 3x + 2y
Subject To
c1: 2x + 4y >= 12
End
