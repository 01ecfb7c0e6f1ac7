$(foreach n,$(ten),$(foreach m,$(ten),$(info $(call find-first,x.h,$(ten:%=d%),d$n/x.h d$m/y.h e/x.h))))
