every-third = $(if $1,$(firstword $1) $(call every-third,$(wordlist 4,9999,$1)))
shard = $(strip $(call every-third,$(wordlist $1,9999,$2)))
