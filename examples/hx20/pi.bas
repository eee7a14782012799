10 REM Sixty digits of pi: twelve at once, and the rest in five minutes (or try --speed max)
20 WIDTH 20,4:DEFDBL A,B,D,P,Q:N=224:DIM F%(N):E=0
30 REM Machin's formula gives what fits a double
40 A=16#/5:B=4#/239:FOR K=1 TO 19 STEP 2:P=P+(A-B)/K:A=A/-25:B=B/-57121:NEXT
50 PRINT MID$(STR$(P),2,13);
60 REM A spigot gives four digits a round, while a bar counts down
70 FOR C=N TO 15 STEP -14:D=0:LINE(8,28)-(7+C\2,28),PSET
80 FOR I=C TO 1 STEP -1:IF C=N THEN F%(I)=2000
90 D=D*I+F%(I)*10000#:Q=INT(D/(2*I-1))
100 F%(I)=D-Q*(2*I-1):D=Q:PRESET(7+I\2,28)
110 NEXT I
120 Q=INT(D/10000):IF C<N-28 THEN PRINT MID$(STR$(10000+E+Q),3);
130 E=D-Q*10000:NEXT C:PRINT
