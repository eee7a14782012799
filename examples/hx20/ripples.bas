10 REM Hills drawn dot by dot, the far ones hidden by the near
20 DIM H%(119):CLS
30 FOR X=0 TO 119:H%(X)=32:NEXT
40 FOR R=0 TO 4
50 FOR X=0 TO 119
60 Y=INT(27-R*5+SIN(X/(8+R)+R*2)*4.5)
70 IF Y<H%(X) THEN PSET(X,Y):H%(X)=Y-1
80 NEXT X,R
90 A$=INPUT$(1)
