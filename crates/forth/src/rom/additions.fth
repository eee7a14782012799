\ Helpers without a header. No dictionary holds their addresses, so unlike all other words they may move and grow.

: error-beep   18 2 BEEP ;
