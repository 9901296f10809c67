# Which x does y see? It depends on the semantics.
let x = 2 in let y = x + 1 in let x = 7 in y
