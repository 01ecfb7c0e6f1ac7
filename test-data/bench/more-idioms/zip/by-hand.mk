zip = $(join $(addsuffix =,$1),$2)
