(* OCaml twin of distance.aps. *)

let size = 7000
let min (a : int) b = if a < b then a else b

let word n start =
  let seed = ref start in
  Array.init n (fun _ ->
      seed := !seed * 48271 mod 2147483647;
      !seed mod 4)

let distance (a : int array) b =
  let above = ref (Array.init (Array.length b + 1) Fun.id) in
  let row = ref (Array.make (Array.length b + 1) 0) in
  for i = 0 to Array.length a - 1 do
    let up = !above and current = !row in
    current.(0) <- i + 1;
    for j = 0 to Array.length b - 1 do
      let replace = up.(j) + if a.(i) = b.(j) then 0 else 1 in
      current.(j + 1) <- min replace (min up.(j + 1) current.(j) + 1)
    done;
    row := up;
    above := current
  done;
  !above.(Array.length b)

let () = Printf.printf "%d\n" (distance (word size 1) (word (size + 100) 2))
