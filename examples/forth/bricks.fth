( Knock out the bricks; I and K move the bat )
0 VARIABLE BAT    0 VARIABLE SCORE   0 VARIABLE LEFT
0 VARIABLE BX     0 VARIABLE BY
0 VARIABLE DX     0 VARIABLE DY
0 VARIABLE BRICKS 38 ALLOT   ( 5 columns of 8 )

: FLIP ( a -- )   DUP @ MINUS SWAP ! ;
: TICK ( tone -- )   1 BEEP ;
: BAR ( f x y height -- )   >R 2DUP R> + 1 - DRAW ;
: .BAT ( f -- )   1 BAT @ 8 BAR ;
: .BALL ( f -- )   DUP BX @ BY @ 2 BAR  BX @ 1+ BY @ 2 BAR ;
: .SCORE   17 1 MTC  SCORE @ 3 .R ;

: .BRICK ( f n -- )
   8 /MOD 4 * 76 +  DUP 3 + SWAP
   DO  2DUP I SWAP 4 * 3 BAR  LOOP 2DROP ;
: WALL
   BRICKS 40 1 FILL  40 LEFT !
   40 0 DO 1 I .BRICK LOOP ;
: KNOCK ( n -- )
   0 OVER BRICKS + C!  0 OVER .BRICK  8 / 13 + TICK
   1 SCORE +!  -1 LEFT +!  .SCORE  DX FLIP ;

( The byte at 360 counts the keys that wait. )
: SLIDE ( n -- )   0 .BAT  BAT @ + 0 MAX 24 MIN BAT !  1 .BAT ;
: STEER
   360 C@ IF
      KEY 95 AND  DUP [ASCII] I = IF -4 SLIDE THEN
      [ASCII] K = IF 4 SLIDE THEN
   THEN ;

: AHEAD ( -- x )   BX @ DX @ + DX @ 0 > + ;
: SMASH
   AHEAD 76 - DUP 20 U< IF
      -4 AND 2*  BY @ 2 SHIFT +
      DUP BRICKS + C@ IF DUP KNOCK THEN
   THEN DROP ;
( The ends of the bat send the ball their way. )
: PARRY
   BY @ 1+ BAT @ -  DUP 9 U< IF
      DUP 3 < IF -1 DY ! THEN  DUP 5 > IF 1 DY ! THEN
      1 DX !  2 RND BY +!  8 TICK
   THEN DROP ;
: FLY
   0 .BALL  SMASH
   AHEAD 97 > IF DX FLIP THEN  AHEAD 1 = IF PARRY THEN
   BY @ DY @ + 31 U< 0= IF DY FLIP THEN
   BY @ DY @ + 30 MIN BY !  DX @ BX +!  1 .BALL ;

( Each brick makes the game a little faster. )
: PAUSE   150 SCORE @ - 1 MAX 0 DO LOOP ;
: SERVE
   1 .BAT  20 BX !  30 RND BY !  1 DX !  1 DY !
   BEGIN
      STEER FLY PAUSE
      LEFT @ 0= BX @ 60 < AND IF WALL THEN
   BX @ 0= UNTIL  0 .BALL  1 4 BEEP ;

: PLAY
   CLS 23 EMIT  SECONDS DROP SEED !  0 SCORE !  12 BAT !
   1 99 0 32 BAR  1 .BAT  .SCORE  WALL
   3 0 DO SERVE LOOP
   CLS 22 EMIT  SCORE ? ." bricks" CR ." PLAY plays again" ;
PLAY
