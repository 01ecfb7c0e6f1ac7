$(foreach n,$(ten),$(foreach m,1 2 3,$(info $(call shard,$m,$(hundred:%=test$n%)))))
