tools := CC:gcc CXX:g++ AR:ar STRIP:strip OBJCOPY:objcopy
environment = $(foreach t,$(tools),$(word 1,$(subst :, ,$t))=$1-$(word 2,$(subst :, ,$t)))
