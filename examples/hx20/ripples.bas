10 REM Ranges of hills, the far ones hidden by the near
20 DIM H(20):CLS
30 REM A weight on a spring gives a sine wave much sooner than SIN does
40 FOR R=0 TO 4:B=6+R*5:S=4.5*SIN(R*2):K=6/(9+R):V=4.5*K*COS(R*2):K=K*K
50 FOR I=0 TO 20:IF B+S>H(I) THEN H(I)=B+S
60 IF I THEN LINE-(I*6,31-H(I)),PSET ELSE PSET(0,31-H(0))
70 V=V-K*S:S=S+V:NEXT I,R
80 A$=INPUT$(1)
