$(info $(call tests,$(hundred:%=t/test_a%.c) $(hundred:%=t/helper%.c)))
