# gives: loops, loops, 7, 7
let x = (fn x => x x) (fn x => x x) in 7
