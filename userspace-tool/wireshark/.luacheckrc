-- Wireshark has had Lua 5.1 to 5.4.
std = "min"
max_line_length = 110
read_globals = { "DissectorTable", "Field", "Proto", "ProtoExpert", "ProtoField", "base", "expert",
	"register_postdissector" }
