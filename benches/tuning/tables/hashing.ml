(* OCaml twin of hashing.aps. *)

let size = 8000000

let slot (keys : int array) key =
  let i = ref (key * 40503 mod Array.length keys) in
  while keys.(!i) <> 0 && keys.(!i) <> key do
    i := (!i + 1) mod Array.length keys
  done;
  !i

let grow keys (counts : int array ref) =
  let old_keys = !keys and old_counts = !counts in
  keys := Array.make ((2 * Array.length old_keys) + 1) 0;
  counts := Array.make (Array.length !keys) 0;
  for i = 0 to Array.length old_keys - 1 do
    if old_keys.(i) <> 0 then begin
      let place = slot !keys old_keys.(i) in
      !keys.(place) <- old_keys.(i);
      !counts.(place) <- old_counts.(i)
    end
  done

let count keys counts used key =
  if Array.length !keys < 2 * !used then grow keys counts;
  let place = slot !keys key in
  if !keys.(place) = 0 then begin
    !keys.(place) <- key;
    incr used
  end;
  !counts.(place) <- !counts.(place) + 1;
  !counts.(place)

let () =
  let keys = ref (Array.make 7 0) and counts = ref (Array.make 7 0) in
  let used = ref 0 and seed = ref 42 and sum = ref 0 in
  for _ = 1 to size do
    seed := !seed * 48271 mod 2147483647;
    let key = (!seed mod 30000) + 1 in
    sum := !sum + count keys counts used (key * key)
  done;
  Printf.printf "%d\n%d\n" !used !sum
