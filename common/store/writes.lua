#!lua
-- With this first line a full Redis refuses the script whole, not halfway.
