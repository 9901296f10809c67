# gives: 1, 2, 1, 2
let x' = 1 in let read_x = fn y => x' in let x' = 2 in read_x 0
