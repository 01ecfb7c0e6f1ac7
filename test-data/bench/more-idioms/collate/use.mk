$(foreach n,$(hundred),$(info $(call collate,$(ten:%=a$n%.c) x.h y.h z.cc)))
