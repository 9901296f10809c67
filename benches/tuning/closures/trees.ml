(* OCaml twin of trees.aps. *)

let size = 18
let echo n = Printf.printf "%d\n" n

(* Sys.opaque_identity keeps the two parameter lists apart, as in compose.ml. *)
let leaf value = Sys.opaque_identity (fun weight -> value + weight)
let node left right = Sys.opaque_identity (fun weight -> left weight + right (weight + 1))

let rec tree depth value =
  if depth = 0 then leaf value else node (tree (depth - 1) value) (tree (depth - 1) (value + 1))

let () =
  let kept = tree size 0 in
  let depth = ref 4 and rounds = ref 65536 in
  while !depth < size do
    let sum = ref 0 in
    for i = 0 to !rounds - 1 do
      sum := !sum + (tree !depth i) 1
    done;
    echo !sum;
    depth := !depth + 2;
    rounds := !rounds / 4
  done;
  echo (kept 0)
