\ Constants, user variables, stacks, arithmetic and memory.

0 CONSTANT 0    1 CONSTANT 1    2 CONSTANT 2    3 CONSTANT 3
32 CONSTANT BL    64 CONSTANT C/L
$0710 CONSTANT FIRST    $0B30 CONSTANT LIMIT    $009A CONSTANT SEED    $011E CONSTANT UDP

10 USER TIB        12 USER WIDTH    14 USER WARNING    16 USER FENCE      18 USER DP
20 USER VOC-LINK   22 USER BLK      24 USER IN         26 USER OUT        28 USER SCR
30 USER OFFSET     32 USER CONTEXT  34 USER CURRENT    36 USER STATE      38 USER BASE
40 USER DPL        42 USER FLD      44 USER CSP        46 USER R#         48 USER HLD
56 USER MASK

: 2DUP    OVER OVER ;
: 2DROP   DROP DROP ;
: ROT     >R SWAP R> SWAP ;
: -DUP    DUP IF DUP THEN ;
: DEPTH   $06FC SP@ - 1 SHIFT ;
: PICK    DUP 1 < 5 ?ERROR  DUP + SP@ + @ ;

\ Copies the cell to the top, then closes the gap from its old place upwards.
: ROLL
    DUP 1 < 5 ?ERROR  DUP 1+ PICK SWAP 1+ 2* SP@ +
    BEGIN  DUP -2 + @ OVER !  -2 +  DUP SP@ 4 + = UNTIL  2DROP ;

: 2*      DUP + ;
: ABS     DUP +- ;
: S->D    DUP 0< MINUS ;
: D+-     0< IF DMINUS THEN ;
: DABS    DUP D+- ;
: M*      2DUP XOR >R  ABS SWAP ABS U*  R> D+- ;
: M/      OVER >R >R  DABS R ABS U/  R> R XOR +-  SWAP R> +- SWAP ;
: M/MOD   >R 0 R U/  R> SWAP >R U/ R> ;
: */MOD   >R U* R> U/ ;
: */      */MOD SWAP DROP ;
: BCDBIN  DUP 15 AND  SWAP 4 SHIFT 15 AND 10 * + ;
: (RND)   SEED @ 259 * 3 + $7FFF AND  DUP SEED ! ;
: RND     (RND) $7FFF */ ;

: 2@       DUP 2+ @ SWAP @ ;
: 2!       SWAP OVER ! 2+ ! ;
: TOGGLE   OVER C@ XOR SWAP C! ;
: ERASE    0 FILL ;
: BLANKS   BL FILL ;
: <CMOVE   >R SWAP -1 R> 1 - DO  2DUP I + C@ SWAP I + C!  -1 +LOOP 2DROP ;
: COUNT    DUP 1+ SWAP C@ ;
: -TRAILING   DUP 0 DO  2DUP + 1 - C@ BL - IF LEAVE ELSE 1 - THEN  LOOP ;
: +ORIGIN  $6000 + ;
: HERE     DP @ ;
: PAD      HERE 68 + ;
: ALLOT    DP +! ;
: ,        HERE ! 2 ALLOT ;
: C,       HERE C! 1 ALLOT ;
