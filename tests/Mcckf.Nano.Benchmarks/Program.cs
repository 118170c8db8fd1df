using Mcckf.Nano.Benchmarks;
if (args[0] == "table1") { Table1.Print(); } else { for (int s = 1; s < 5; s++) { OutlierTable.Print(s); } }
