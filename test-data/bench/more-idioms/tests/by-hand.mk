define test-rule
.PHONY: $1
$1: $(basename $2)
	./$$<
endef
tests = $(strip $(foreach s,$1,$(foreach t,$(patsubst test_%.c,check-%,$(filter test_%.c,$(notdir $s))),$(eval $(call test-rule,$t,$s))$t)))
