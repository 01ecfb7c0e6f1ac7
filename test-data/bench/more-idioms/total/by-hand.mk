total = $(words $(foreach n,$1,$(wordlist 1,$($n.size),$(hundred))))
