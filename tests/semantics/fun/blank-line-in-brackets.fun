# gives: 1
(

  fn x => x) 1
