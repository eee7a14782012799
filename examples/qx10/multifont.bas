10 REM MultiFont: the sixteen typefaces, each writing its own name
20 WIDTH 40:COLOR 7,0
30 FOR N=1 TO 16:READ FACE$
40 OPTION STYLE 16:COLOR 7:LOCATE 3,N+1:PRINT USING "##";N;
50 OPTION STYLE N:COLOR N MOD 6+2:PRINT "  ";FACE$;
60 NEXT
70 LINE (8,8)-(631,351),1,B:LINE (12,12)-(627,347),5,B,&HCCCC
80 COLOR 7:LOCATE 1,19:K$=INPUT$(1):WIDTH 80
100 DATA Bodoni,Old English,Flash Bold,Commercial Script
110 DATA Helvetica Light,Helvetica Light Italic,Helvetica Medium Italic,Broadway
120 DATA American Typewriter Medium,Light Italic,Helvetica Medium,Bodoni Italic
130 DATA Sans Serif Shaded,Microgramma Extended,Old German,OCR-B
