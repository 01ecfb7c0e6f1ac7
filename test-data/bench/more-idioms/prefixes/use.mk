$(foreach n,$(hundred),$(info $(call prefixes,build/x$n/obj/net/http)))
