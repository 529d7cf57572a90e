NAME t
OBJSENSE
    MAX
ROWS
 N obj
 G r0
 L r1
 E r2
 G r3
COLUMNS
 x0 obj -44
 x0 r1 0.0067
 x0 r2 55
 x1 obj -640000
 x1 r2 42
 x1 r3 59
 x2 obj 98
 x2 r2 55
 M 'MARKER' 'INTORG'
 x3 obj 0.0000027
 x3 r0 57
 x3 r3 0.26
 M 'MARKER' 'INTEND'
RHS
 rhs obj 0
 rhs r0 -34
 rhs r1 20
 rhs r2 770000000
 rhs r3 8
RANGES
BOUNDS
 LO b x0 0
 UP b x0 1
 LO b x1 0
 PL b x1
 LO b x2 0
 PL b x2
 LO b x3 0
 UP b x3 1000000000000000
ENDATA
