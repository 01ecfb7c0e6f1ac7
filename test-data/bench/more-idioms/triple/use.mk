$(foreach n,$(hundred),$(info $(foreach t,x86_64-pc-linux aarch64-apple-darwin$n riscv-none-elf,$(call triple,$t))))
