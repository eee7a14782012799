10 REM A new maze on the paper roll (try --printer maze.png)
20 CLEAR 400:DEFINT A-Z:W=11:H=14:DIM L(W+1),R(W+1)
30 RANDOMIZE VAL(RIGHT$(TIME$,2))
40 B$=CHR$(140):PRINT "Printing a maze..."
50 REM Eller's method: L and R link the cells of a row that are joined
60 FOR X=1 TO W:L(X)=X:R(X)=X:NEXT
70 LPRINT B$;" ";STRING$(2*W-1,B$)
80 FOR Y=1 TO H:A$=B$:C$=B$
90 FOR X=1 TO W:E$=B$:S$=" "
100 IF X=W OR R(X)=X+1 THEN 130
110 IF RND(1)<.45 AND Y<H THEN 130
120 E$=" ":R(L(X+1))=R(X):L(R(X))=L(X+1):R(X)=X+1:L(X+1)=X
130 IF Y=H THEN IF X<W THEN 150 ELSE 160
140 IF R(X)=X OR RND(1)<.45 THEN 160
150 S$=B$:R(L(X))=R(X):L(R(X))=L(X):L(X)=X:R(X)=X
160 A$=A$+" "+E$:C$=C$+S$+B$
170 NEXT X:LPRINT A$:LPRINT C$
180 NEXT Y:PRINT "Done."
