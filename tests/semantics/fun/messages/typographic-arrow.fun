fn x → x
