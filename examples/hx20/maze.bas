10 REM A new maze, drawn on the LCD and copied to paper (try --printer maze.png)
20 DEFINT A-Z:RANDOMIZE VAL(RIGHT$(TIME$,2)):CLS
30 REM The way in is at the top left, and the first row is one corridor
40 LINE(7,0)-(119,0),PSET:T=8
50 FOR B=1 TO 3:IF B>1 THEN CLS:T=0
60 LINE(0,0)-(0,31),PSET:LINE(119,0)-(119,31),PSET
70 REM The sidewinder method: cut each row into runs, and give each run one door upwards
80 FOR Y=T TO 24 STEP 8:X=0
90 N=INT(RND*4)+1:E=X+N*7:IF E>119 THEN E=119:N=(E-X)\7
100 D=X+INT(RND*N)*7:LINE(X,Y)-(D,Y),PSET:LINE(D+7,Y)-(E,Y),PSET:LINE-(E,Y+7),PSET
110 X=E:IF X<119 THEN 90
120 NEXT Y:IF B=3 THEN LINE(0,31)-(112,31),PSET
130 COPY:NEXT B
140 A$=INPUT$(1)
