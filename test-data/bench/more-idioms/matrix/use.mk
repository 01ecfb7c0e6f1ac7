$(foreach n,$(hundred),$(info $(call matrix,x86 arm riscv$n,debug release asan tsan,arm-tsan %-asan)))
