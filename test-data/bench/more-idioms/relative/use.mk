$(foreach n,$(hundred),$(info $(call relative,home/me/src/app$n/net,home/me/src/lib/z$n.h)))
