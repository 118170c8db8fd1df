namespace Mcckf.Nano
{
    /// <summary>Small jobs on the words that users type.</summary>
    internal static class Words
    {
        /// <summary>The index of a word, in any letter case, or −1.</summary>
        internal static int IndexOf(string[] words, string word)
        {
            word = word.ToLower();
            int index = words.Length - 1;
            while (index >= 0 && words[index].ToLower() != word)
            {
                index--;
            }

            return index;
        }

        /// <summary>The pieces between separators, without the empty ones.</summary>
        internal static string[] Split(string text, string separators)
        {
            var words = new System.Collections.ArrayList();
            foreach (string piece in text.Split(separators.ToCharArray()))
            {
                if (piece.Trim().Length > 0)
                {
                    words.Add(piece.Trim());
                }
            }

            return (string[])words.ToArray(typeof(string));
        }

        internal static string Join(string[] words, string separator)
        {
            string text = "";
            foreach (string word in words)
            {
                text += text.Length == 0 ? word : separator + word;
            }

            return text;
        }

        /// <summary>"1 channel" or "2 channels".</summary>
        internal static string Count(int count, string noun) => count + " " + noun + (count == 1 ? "" : "s");

        /// <summary>A user's text, short enough for a message.</summary>
        internal static string Quote(string text) => "'" + (text.Length > 32 ? text.Substring(0, 29) + "..." : text) + "'";

        /// <summary>"; did you mean X?" for the nearest word, if one is near.</summary>
        internal static string Suggest(string[] words, string typed)
        {
            string suggestion = "";
            int least = typed.Length > 32 ? 0 : typed.Length / 2 + 2;
            for (int i = 0; i < words.Length && least > 0; i++)
            {
                int distance = Distance(words[i].ToLower(), typed.ToLower());
                if (distance < least)
                {
                    least = distance;
                    suggestion = "; did you mean " + words[i] + "?";
                }
            }

            return suggestion;
        }

        // How many insertions, deletions, changes and swaps of neighbours turn one word into the other.
        private static int Distance(string a, string b)
        {
            int width = b.Length + 1;
            byte[] cost = new byte[(a.Length + 1) * width];
            for (int k = 0; k < cost.Length; k++)
            {
                int i = k / width, j = k % width, best = i + j;
                if (i > 0 && j > 0)
                {
                    best = Least(cost[k - width - 1] + (a[i - 1] == b[j - 1] ? 0 : 1), Least(cost[k - 1], cost[k - width]) + 1);
                    bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                    best = swapped ? Least(best, cost[k - 2 * width - 2] + 1) : best;
                }

                cost[k] = (byte)best;
            }

            return cost[cost.Length - 1];
        }

        private static int Least(int a, int b) => a < b ? a : b;
    }
}
