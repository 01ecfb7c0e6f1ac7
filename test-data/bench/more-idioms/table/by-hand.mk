uno.cpu := avr5
uno.clock := 16
pico.cpu := m0plus
pico.clock := 133
feather.cpu := m4
feather.clock := 120
table = $(if $($1.cpu),-mcpu=$($1.cpu) -DCLOCK=$($1.clock),$(error unknown board: $1))
