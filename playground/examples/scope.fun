# Which x does y see?
let x = 2 in
let y = x + 1 in
let x = 7 in y
