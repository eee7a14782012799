//! The slips of typing in and scanning BASIC.

use machines::System::{Hx20, Ptbasic, Qx10};

use crate::assert_findings;

#[test]
fn letters_and_digits_that_look_alike_are_told_apart() {
    assert_findings(&[
        (Hx20, "    10 FOR I=1 TO 1O:NEXT", "Error look-alike [1O] -> 10!"),
        (Hx20, "10 FORI=1TO1O:NEXT", "Error look-alike [1TO1O] -> 1TO10!"),
        (Hx20, "10 K=5:PRINT K+l", "Warning look-alike [l] -> 1"),
        (Hx20, "10 L=5:FOR I=l TO L:PRINT I:NEXT", "Warning look-alike [l] -> 1"),
        (Hx20, "10 C=INT(25*RND(l)):PRINT C", "Warning look-alike [l] -> 1"),
        (Hx20, "  l0 PRINT \"A\"\n20 END", "Error look-alike [l0] -> 10!"),
        (Qx10, "10 A1=5:PRINT Al", "Warning look-alike [Al] -> A1"),
        (Hx20, "10 A=l00:PRINT A", "Warning look-alike [l00] -> 100"),
        (Hx20, "100 IF 1 THEN l00", "Error look-alike [l00] -> 100!"),
        (Qx10, "100 GOTO l00", "Error look-alike [l00] -> 100!"),
        (Hx20, "1 END\n11 GOSUB 1l", "Error look-alike [1l] -> 11!"),
        (Ptbasic, "10 PRlNT \"A\"", "Error look-alike [PRlNT] -> PRINT!"),
    ]);
}

#[test]
fn data_must_suit_what_reads_it() {
    assert_findings(&[
        (Hx20, "10 READ A,B\n20 DATA l5,3B", "Warning look-alike [l5] -> 15! | Warning bad-data [3B] -> 38"),
        (Qx10, "10 READ A\n20 DATA 1;2", "Warning bad-data [1;2] -> 1,2"),
        (Hx20, "10 READ A$,B\n20 DATA 12,2S,33,14", "Warning bad-data [2S] -> 25"),
        (Hx20, "10 READ A$:PRINT VAL(\"&H\"+A$)\n20 DATA 86,3B,OF,20,10", "Warning look-alike [OF] -> 0F"),
        (Hx20, "10 READ A$\n20 DATA \"A,\"B\"", "Warning odd-quotes [\"A,\"B\"]"),
        (Hx20, "10 READ A$\n20 DATA \"A\",B\"", "Warning odd-quotes [B\"]"),
        (Hx20, "10 READ A$,B\n20 DATA OIL,1,I,2,\"1O\",-1.5E+3,,&HFF", ""),
        (Hx20, "10 READ A$:A=VAL(\"&H\"+A$):READ B\n20 DATA 86,3B,20,10,12", ""),
    ]);
}

#[test]
fn a_name_that_is_never_set_is_compared_with_the_others() {
    assert_findings(&[
        (Hx20, "10 SPEED=1:PRINT SPEDE;SPEED", "Warning never-set [SPEDE] -> SPEED"),
        (Hx20, "10 INPUT N$:PRINT N", "Warning never-set [N] -> N$"),
        (Hx20, "10 DIM A(20):A$(15)=\"X\":PRINT A$(15)", "Warning never-read [A] -> A$"),
        (Ptbasic, "10 A=1:PRINT A+B", "Warning never-set [B]"),
        (Qx10, "10 SCORE=0\n20 SCROE=SCORE+1", "Warning never-read [SCROE] -> SCORE"),
        (Qx10, "10 PRINT SQT(4)", "Warning misspelt-keyword [SQT] -> SQR"),
    ]);
}

#[test]
fn every_way_of_setting_a_name_counts_and_options_are_no_names() {
    assert_findings(&[
        (Hx20, "10 DEFINT A-C:A%=1:PRINT A;RND(X);FRE(Y);1E+3;&HFF;TIME$:SAVE \"X\",V", ""),
        (Hx20, "10 DEF FNA(X)=X*2:GET%0,A,B$:LINE INPUT C$:PRINT FNA(A);B$;C$", ""),
        (Hx20, "10 OPEN\"R\",1,\"A:X\":FIELD#1,20ASN$,2 AS B$:PRINT N$;B$:NAME N$ AS B$", ""),
        (Qx10, "10 OPTION BASE 1:CLS:LINE(0,0)-(9,9),1,BF:PEN OFF:COMMON Z:PRINT Z", ""),
        (Qx10, "10 DIM A(99):GET@(0,0)-(1,1),A:PUT@(0,0),A,PSET:ERASE A:GCURSOR(1,1),(X,Y):PRINT X;Y", ""),
        (Ptbasic, "10 OPEN W,#5,\"X\":LINPUT A$:PRINT A$", ""),
    ]);
}

#[test]
fn a_lost_quotation_mark_is_found_and_a_habit_is_not() {
    assert_findings(&[
        (Hx20, "10 N=3:PRINT \"LEFT=;N;\"DAYS\"", "Warning odd-quotes [;] -> \";"),
        (Qx10, "10 PRINT \"OVER:GOTO 10", "Warning odd-quotes [:] -> \":"),
        (Hx20, "10 PRINT HELLO\"", "Warning odd-quotes [H] -> \"H"),
        (Hx20, "10 INPUT A$:IF A$=\"Y THEN 10", "Error odd-quotes [ ] -> \" "),
        (Hx20, "1 ?\"A\"\n2 ?\"B\"\n3 ?\"C\n4 ?\"D\"\n5 ?\"E\"", "Warning odd-quotes [\"C]"),
        (Hx20, "1 ?\"A\n2 ?\"Note: it is so\n3 ?\"C\"", ""),
    ]);
}

#[test]
fn signs_that_were_typed_for_others_are_named() {
    assert_findings(&[
        (Hx20, "10 B$=\"A\":PRINT B$;GOTO10", "Error separator [;] -> :"),
        (Qx10, "10 B$=\"A\":PRINT B$;GOTO10", "Warning separator [GOTO10]"),
        (Ptbasic, "10 A=1;B=A", "Error separator [;] -> :!"),
        (Hx20, "10 X=1:PRINT \"A\";X=5", "Warning separator [;] -> :"),
        (Hx20, "10 GOSUB 20;END\n20 RETURN", "Warning separator [;] -> :"),
        (Hx20, "10 INPUT \"A\":B", "Error separator [:] -> ;"),
        (Qx10, "10 B=1:PRINT \"A\":B", "Error separator [:] -> ;"),
        (Hx20, "10 FOR I=1 TO 5:PRINT I::NEXT", "Warning separator [:] -> ;"),
        (Hx20, "10 A-5", "Error separator [-] -> ="),
        (Hx20, "10 A=INT(2:END", "Error syntax [] -> )"),
    ]);
}

#[test]
fn the_line_that_breaks_the_order_is_the_one_reported() {
    assert_findings(&[
        (Hx20, "10 ?1\n200 ?2\n30 ?3\n40 ?4", "Warning line-order [200] -> 20"),
        (Qx10, "100 ?1\n110 ?2\n12 ?3\n130 ?4", "Warning line-order [12] -> 120"),
        (Ptbasic, "30 ?1\n40 ?2\n50 ?3\n10 ?4\n20 ?5", "Warning line-order [10]"),
    ]);
}

#[test]
fn an_unused_choice_of_on_is_only_a_warning() {
    assert_findings(&[
        (Hx20, "10 A=2:ON A GOTO 0,20\n20 END", "Warning placeholder-line [0]"),
        (Qx10, "10 A=1:ON A GOSUB 20,0\n20 END", "Warning placeholder-line [0]"),
        (Hx20, "10 A=2:ON A GOTO 5,20\n20 END", "Error undefined-line [5]"),
        (Hx20, "10 GOTO 0", "Error undefined-line [0]"),
    ]);
}

#[test]
fn ptbasic_has_traps_of_its_own() {
    assert_findings(&[
        (Ptbasic, "10 DIM A(5):A=1", "Error shared-name [A]"),
        (Ptbasic, "10 DIM A(5):A$=\"X\"", ""),
        (Hx20, "10 DIM A(5):A=RND(1)", ""),
        (Ptbasic, "10 PRINT RND(1)", "Warning constant-rnd [1] -> 0!"),
        (Ptbasic, "10 X=RND(7):PRINT RND(0);RND", ""),
    ]);
}
