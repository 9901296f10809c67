fn x -> x + 1
