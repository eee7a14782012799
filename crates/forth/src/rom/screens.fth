\ The line editor, and screens on tape.

: EMPTY-BUFFERS   FIRST 1024 BLANKS  FIRST 1024 + 32 ERASE ;
: LINE     DUP $FFF0 AND 23 ?ERROR  C/L * FIRST + ;
: .LINE    C/L * FIRST + C/L -TRAILING TYPE ;
: HALT     $8F C@ IF ." Press space" KEY DROP THEN ;
: #LOCATE  R# @ C/L /MOD ;
: #LEAD    #LOCATE LINE SWAP ;
: #LAG     #LEAD DUP >R +  C/L R> - ;
: cursor ( -- a )   #LEAD + ;
: show     CR SPACE #LEAD TYPE ." #" #LAG TYPE  #LOCATE . DROP  HALT ;

: LIST
    CR  DUP SCR @ - IF DUP SCR ! 1 FILE THEN
    CLS ." Scr # " .  16 0 DO CR I 2 .R SPACE I .LINE LOOP CR ;
: L        SCR @ LIST show ;
: D/L      16 SWAP DO  CLS I .  I LINE C/L TYPE  KEY 78 - IF LEAVE THEN  LOOP ;
: ANOTHER  EMPTY-BUFFERS  1 SCR +!  SCR @ LIST ;
: PROGRAM  CR DECIMAL ." First Scr. no. ? " QUERY INTERPRET SPACE  EMPTY-BUFFERS DUP SCR ! LIST ;
: WHERE    DECIMAL CR ." Scr" SCR ?  SWAP C/L /  ." Line" DUP .  CR DUP .LINE CR QUIT ;

: -MOVE    LINE C/L CMOVE ;
: E        LINE C/L BLANKS ;
: H        LINE  C/L PAD C!  PAD 1+ C/L CMOVE ;
: T        DUP C/L * R# !  H show ;
: S        DUP 1 - 14 DO I LINE I 1+ -MOVE -1 +LOOP E ;
: D        DUP H  15 SWAP DO I 1+ LINE I -MOVE LOOP  15 E ;
: RPAD     PAD 1+ SWAP -MOVE ;
: IPAD     DUP S RPAD ;
: P        1 TEXT RPAD ;

: TOP      0 R# ! ;
: M        R# +! show ;
: B        PAD C@ MINUS M ;
: 1LINE    #LAG PAD COUNT MATCH R# +! ;
: FIND     BEGIN  R# @ 1023 > IF TOP PAD HERE 65 CMOVE 0 ERROR THEN  1LINE UNTIL ;
: N        FIND show ;
: F        1 TEXT N ;
: DELETE   >R  #LAG + R -  #LAG R MINUS R# +!  cursor SWAP CMOVE  R> BLANKS ;
: X        1 TEXT FIND  PAD C@ DELETE show ;
: TILL     cursor  1 TEXT 1LINE 0= 0 ?ERROR  cursor SWAP - DELETE show ;

\ What stays of the rest of the line waits at HERE. The cursor moves first, so the screen's end is error 23.
: C
    1 TEXT  PAD COUNT #LAG ROT OVER MIN >R  R R# +!  R - >R
    DUP HERE R CMOVE  HERE #LEAD + R> CMOVE  R> CMOVE  0 M ;

: ENTER    IN @ >R  0 IN !  1 BLK !  INTERPRET  R> IN !  0 BLK ! ;

: CASS     67 $60 C! ;
: MCASS    77 $60 C! ;
: XFILE    transfer 0= IF 127 MASK ! warm THEN ;
: FILE     CLS ." >" SCR @ 10 .in  DUP IF ." Searching" ELSE ." Saving" THEN  choose-transfer XFILE ;
: SAVE     SCR @ 1000 U< 0= 6 ?ERROR  CR 0 FILE  CLS SCR ? ." Saved" ;
: MORE     SAVE ANOTHER ;
: LOAD     SCR !  source-screen 0= IF CR FIRST LIMIT OVER - ERASE 1 FILE THEN  ENTER ;
: -->      source-text IF ;S THEN  ?LOADING  1 SCR +!  source-screen 0= IF 1 FILE THEN  0 IN ! ;
: TAPCNT   255 AND IF counter! ELSE counter DUP 0< IF DROP error-beep THEN THEN ;
: WIND     counter + SEEK ;
