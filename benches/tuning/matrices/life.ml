(* OCaml twin of life.aps. *)

let size = 160
let generations = 700
let board = ref (Array.make_matrix size size false)
let next = ref (Array.make_matrix size size false)
let births = ref 0
let seed = ref 42
let before i = if i = 0 then size - 1 else i - 1
let after i = if i = size - 1 then 0 else i + 1
let at y x = Bool.to_int !board.(y).(x)
let three y x = at y (before x) + at y x + at y (after x)

let update y x =
  let around = three (before y) x + three y x + three (after y) x in
  let alive = around = 3 || (around = 4 && !board.(y).(x)) in
  !next.(y).(x) <- alive;
  births := !births + if alive && not !board.(y).(x) then 1 else 0

let everywhere visit =
  for y = 0 to size - 1 do
    for x = 0 to size - 1 do
      visit y x
    done
  done

let sow y x =
  seed := !seed * 48271 mod 2147483647;
  !board.(y).(x) <- !seed mod 3 = 0

let () =
  everywhere sow;
  for _ = 1 to generations do
    everywhere update;
    let old = !board in
    board := !next;
    next := old
  done;
  Printf.printf "%d\n" !births
