$(foreach n,$(hundred),$(info $(call packages,$(ten:%=src/org/app$n/p%/Main.java))))
