$(foreach n,$(ten) $(ten),$(info $(foreach a,error warn info debug trace,$(foreach b,warn debug,[$(call position,$a,$b)]))))
