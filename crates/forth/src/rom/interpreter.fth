\ Line input, the outer interpreter, errors and the levels of starting.

\ The index is where the next key goes. At the start of the line a backspace echoes 7 and stays.
: EXPECT
    input-begins  OVER + OVER DO
        KEY DUP 8 = IF
            OVER I = IF DROP 7 -1 ELSE -2 THEN  R> + >R
        ELSE
            DUP 13 = IF input-returned LEAVE DROP BL 0 ELSE DUP THEN  I C!  0 I 1+ !
        THEN EMIT
    LOOP DROP input-ends ;

: QUERY   TIB @ C/L EXPECT  0 IN !  tib-typed ;
: (       41 WORD ; IMMEDIATE
: TEXT    HERE 65 BLANKS  WORD  HERE PAD 65 CMOVE ;

\ Named by a zero byte, which is what WORD finds at the end of the text.
: nul   BLK @ IF 0 IN ! ?EXEC THEN  R> DROP ; IMMEDIATE

: (NUMBER)
    BEGIN  1+ DUP >R C@ BASE @ DIGIT WHILE
        SWAP BASE @ U* DROP  ROT BASE @ U* D+
        DPL @ 1+ IF 1 DPL +! THEN  R>
    REPEAT R> ;

: NUMBER
    0 0 ROT  DUP 1+ C@ 45 = DUP >R +  -1
    BEGIN  DPL ! (NUMBER)  DUP C@ BL - WHILE  DUP C@ 46 - 0 ?ERROR  0 REPEAT
    DROP  R> IF DMINUS THEN ;

\ Words are run from here and not from a helper, so that they find one cell on the return stack.
: INTERPRET
    BEGIN
        stop-clock
        -FIND IF  STATE @ < IF CFA , ELSE CFA start-clock EXECUTE THEN
        ELSE  HERE NUMBER  DPL @ 1+ IF DLITERAL ELSE DROP LITERAL THEN
        THEN ?STACK
    AGAIN ;

: QUIT
    0 BLK ! [
    BEGIN
        RP! command-ends
        source-line IF INTERPRET ELSE
            CR QUERY  command-begins INTERPRET
            hush STATE @ 0= IF ."  OK" THEN
        THEN
    AGAIN ;

: ABORT   SP! DECIMAL CR ." EPSON-FORTH V1.X"  FORTH DEFINITIONS QUIT ;
: warm    reset-warm  CR ." coldstart fig-Forth" CR ." for the HX-20"  ABORT ;
: COLD    reset-cold warm ;
: ask     CLS CR ." Warm?"  KEY 1 AND IF dictionary-sound IF warm THEN THEN  COLD ;

: MESSAGE   ." MSG # " . ;

\ IN and BLK are left just under the empty stack, for WHERE.
: ERROR
    WARNING @ 0< IF  ['] (ABORT) 2+ @ ['] ABORT = IF DUP failed THEN  (ABORT) THEN
    DUP failed  HERE COUNT TYPE ."  ? "  18 2 BEEP  MESSAGE
    SP! 2DROP IN @ BLK @  QUIT ;

: ?ERROR    SWAP IF ERROR ELSE DROP THEN ;
: ?COMP     STATE @ 0= 17 ?ERROR ;
: ?EXEC     STATE @ 18 ?ERROR ;
: ?PAIRS    - 19 ?ERROR ;
: !CSP      SP@ CSP ! ;
: ?CSP      SP@ CSP @ - 20 ?ERROR ;
: ?LOADING  BLK @ 0= 22 ?ERROR ;
: ?STACK    SP@ $06FE > 1 ?ERROR  SP@ TIB @ 66 + < IF 2 ?ERROR THEN ;
