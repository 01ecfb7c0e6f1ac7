$(info $(call install,/usr,$(hundred:%=inc/h%.h) $(hundred:%=out/lib%.a) $(hundred:%=out/tool%)))
