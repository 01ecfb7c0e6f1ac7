out/listed: a.h b\ \#$$.h
