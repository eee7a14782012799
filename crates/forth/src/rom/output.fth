\ Text, numbers, the LCD and the clock.

: PRINT   $8B C! ;
: CR      13 send 10 send ;
: SPACE   BL EMIT ;
: emits ( n c -- )   SWAP -DUP IF 0 DO DUP EMIT LOOP THEN DROP ;
: SPACES  0 MAX BL emits ;
: TYPE    -DUP IF OVER + SWAP DO I C@ EMIT LOOP ELSE DROP THEN ;
: (.")    R 2+ COUNT  DUP 1+ R> + >R  TYPE ;
: ."      34 STATE @ IF COMPILE (.") WORD HERE C@ 1+ ALLOT ELSE WORD HERE COUNT TYPE THEN ; IMMEDIATE

: DECIMAL 10 BASE ! ;
: HEX     16 BASE ! ;
: <#      PAD HLD ! ;
: HOLD    -1 HLD +!  HLD @ C! ;
: #       BASE @ M/MOD ROT  9 OVER < IF 7 + THEN  48 + HOLD ;
: #S      BEGIN # 2DUP OR 0= UNTIL ;
: SIGN    ROT 0< IF 45 HOLD THEN ;
: #>      2DROP HLD @ PAD OVER - ;
: D.R     >R SWAP OVER DABS <# #S SIGN #>  R> OVER - SPACES TYPE ;
: D.      0 D.R SPACE ;
: .R      >R S->D R> D.R ;
: .       S->D D. ;
: U.      0 D. ;
: ?       @ . ;
: CONV    S->D <# # # # #> ;
: .in ( n base -- )   BASE @ >R  BASE ! .  R> BASE ! ;

: CLS     12 EMIT ;
: HOME    11 EMIT ;
: MTC     HOME 31 emits 28 emits ;
: DCHAR   7 PICK 224 < 5 ?ERROR  7 PICK 224 - 6 * UDP @ +  1 - DUP 6 + DO I C! -1 +LOOP DROP ;

\ The original calls a wrong address here, and so feeds nothing.
: FEED    DROP ;

: TRAM    $7E $80 TOGGLE ;
: TIME@   TRAM (CLK) TRAM ;
: MTH  $B0 C@ ;    : DAY  $B1 C@ ;    : YR  $B2 C@ ;
: HRS  $B3 C@ ;    : MINS $B4 C@ ;    : SECS $B5 C@ ;
: .bcd    16 .in ;
: TIME    TIME@ HRS .bcd ." :" MINS .bcd ." :" SECS .bcd ;
: DATE    TIME@ DAY .bcd ." ." MTH .bcd ." ." YR .bcd ;
: SECONDS TIME@ HRS BCDBIN 60 * MINS BCDBIN + 60 U*  SECS BCDBIN 0 D+ ;
