$(foreach n,$(hundred),$(info $(call duplicates,$(ten:%=a/f%.c) b/f3.c b/g$n.c c/f7.c)))
