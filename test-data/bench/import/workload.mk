# Calls the function that F names 300 times, and prints the last result.

CC = cc
CXX = c++
AS = as
AR = ar
files := $(foreach d,app lib/net,$(foreach n,main io-util a b c,$d/$n.c $d/$n.h))
app_SOURCES := $(filter app/%,$(files))
lib_SOURCES := $(filter lib/%,$(files))

use-objects = $(call objects,$(files),debug)
use-commas = $(call commas,$(files))
use-identifier = $(call identifier,lib/c++/io-util.h)
use-compiler = $(call compiler,a.c) $(call compiler,b.s) $(call compiler,c.x,cat)
use-reverse = $(call reverse,$(files))
use-uniq = $(call uniq,$(dir $(files)))
use-top = $(call top,lib/net/http/io.c)
use-depfiles = $(call depfiles,$(files:.c=.o))
use-include-flags = $(call include-flags,app lib lib/net vendor)
use-module-objects = $(call module-objects,app lib)
use-once = $(call once,X,a b)
use-map = $(call map,identifier,$(files))
use-archive = $(call archive,build/liba.a,a.o b.o)

ten := 0 1 2 3 4 5 6 7 8 9
$(foreach a,1 2 3,$(foreach b,$(ten),$(foreach c,$(ten),$(if $(use-$F),))))
$(info $(use-$F))
all: ; @:
