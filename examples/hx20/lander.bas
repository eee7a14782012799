10 REM Land on the moon: say how much fuel to burn each second
20 H=120:V=10:F=70
30 CLS:PRINT "MOON LANDER":PRINT "Burn 0 to 9, and":PRINT "land below 4 m/s."
40 PRINT USING "###m ###m/s ##kg";H;V;F
50 B=0:IF F>0 THEN INPUT "Burn";B
60 IF B<0 OR B>9 THEN PRINT "0 to 9, please":GOTO 50
70 IF B>F THEN B=F
80 A=1.6-B*.6:F=F-B
90 IF V+A/2<H THEN H=H-V-A/2:V=V+A:GOTO 40
100 V=SQR(ABS(V*V+2*A*H))
110 PRINT USING "Down at ##.# m/s.";V
120 IF V<4 THEN PRINT "A fine landing!":SOUND 8,2:SOUND 10,2:SOUND 12,4:END
130 PRINT "A new crater.":SOUND 2,3:SOUND 1,8
