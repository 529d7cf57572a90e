NAME t
ROWS
 N obj
 L c
COLUMNS
 x obj -1 c 1
RHS
 * c 9
 rhs c 6
ENDATA
