# Writes fxlab.1 from the help of PROGRAM, so that the two cannot drift apart.

function(help_of result)
    execute_process(COMMAND ${PROGRAM} ${ARGN} --help OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
    set(${result} "${text}" PARENT_SCOPE)
endfunction()

set(page ".TH FXLAB 1 \"\" \"fxlab ${VERSION}\"
.SH NAME
fxlab \\- run Direct3D 10/11 HLSL on Vulkan, with or without a GPU
.SH SYNOPSIS
.B fxlab
.I COMMAND
.RI [ ARGUMENT ...]
.SH COMMANDS
")

help_of(overview)
string(REGEX MATCHALL "\n  [a-z]+ " commands "${overview}")
foreach(command ${commands})
    string(STRIP "${command}" command)
    help_of(text ${command})
    string(REPLACE "\\" "\\e" text "${text}")
    string(REPLACE "-" "\\-" text "${text}")
    string(APPEND page ".SS ${command}\n.nf\n${text}.fi\n")
endforeach()

file(WRITE fxlab.1 "${page}.SH EXIT STATUS
0 done; 1 the input is at fault or a test failed; 2 the call is wrong; 3 the machine is at fault.
.SH FILES
.TP
.I $XDG_CACHE_HOME/fxlab
Compiled shaders. It can be deleted at any time.
.TP
.I PREFIX/share/fxlab
The standard library and the examples.
.TP
.I PREFIX/share/doc/fxlab
The manual.
")
