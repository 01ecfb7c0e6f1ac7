$(foreach n,$(hundred),$(info $(strip $(call ancestors,src/lib$n/net/http/client))))
