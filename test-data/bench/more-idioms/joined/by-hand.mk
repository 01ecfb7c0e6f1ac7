joined = $(subst $() ,:,$(addsuffix /lib,$1))
