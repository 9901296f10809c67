(* OCaml twin of church.fun. The record lets a numeral be used at more than one type. *)

type numeral = { apply : 'a. ('a -> 'a) -> 'a -> 'a } [@@unboxed]

let zero = { apply = (fun _ x -> x) }
let succ n = { apply = (fun f x -> f (n.apply f x)) }
let plus m n = { apply = (fun f x -> m.apply f (n.apply f x)) }
let times m n = m.apply (plus n) zero
let number n = n.apply (fun k -> k + 1) 0
let two = succ (succ zero)
let four = plus two two
let sixteen = times four four
let n256 = times sixteen sixteen
let () = Printf.printf "%d\n" (number (times n256 (times n256 n256)))
